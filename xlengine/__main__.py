"""The process behind the `xlengine` command."""

import gc


def start() -> None:
    # A run makes many lasting objects and almost no garbage: searching them for cycles so often costs a tenth of its time.
    gc.set_threshold(200_000, 20, 20)
    from xlengine.cli import main

    try:
        main(prog_name="xlengine")
    finally:
        gc.freeze()


if __name__ == "__main__":
    start()
