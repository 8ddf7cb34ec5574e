import pytest
from click.testing import CliRunner

from xlengine.cli import main


@pytest.fixture(scope="session")
def site(tmp_path_factory):
    """The guide as the command writes it, in a folder with a space and an accent in its name."""
    folder = tmp_path_factory.mktemp("guide") / "guía del curso"
    outcome = CliRunner().invoke(main, ["guide", "-o", str(folder)], catch_exceptions=False)
    assert outcome.exit_code == 0, outcome.output
    return folder
