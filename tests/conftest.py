import os

import pytest


@pytest.hookimpl(tryfirst=True)
def pytest_cmdline_main(config):
    """The whole suite runs on up to four cores, unless `-n` says otherwise. A few tests run faster on one."""
    whole = not (config.option.file_or_dir or config.option.keyword or config.option.usepdb)
    if (
        whole
        and getattr(config.option, "numprocesses", 0) is None
        and "PYTEST_XDIST_WORKER" not in os.environ
    ):
        config.option.numprocesses = min(os.cpu_count() or 1, 4)
        config.option.dist = "loadfile"


@pytest.fixture(autouse=True, scope="session")
def _own_cache(tmp_path_factory):
    """Commands keep kernels' tables there, which tests must not leave among the user's."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("KERNELIPM_CACHE", str(tmp_path_factory.mktemp("cache")))
        yield
