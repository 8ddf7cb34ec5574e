"""The process behind the `xlengine` command."""

import gc
import os


def start() -> None:
    # A run makes many lasting objects and almost no garbage: searching them for cycles so often costs a tenth of its time.
    gc.set_threshold(200_000, 20, 20)
    # numpy's OpenBLAS starts a spinning thread for each core as it loads, and our matrices are too small to use them.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    from xlengine.cli import main

    try:
        main(prog_name="xlengine")
    finally:
        gc.freeze()


if __name__ == "__main__":
    start()
