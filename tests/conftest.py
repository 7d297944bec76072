import pytest
from hypothesis import HealthCheck, settings
from optional import skip_if_it_asks_for_a_missing_extra

from satenum import InputError

pytest.register_assert_rewrite("conformance")

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=15,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call():
    try:
        return (yield)
    except InputError as error:
        skip_if_it_asks_for_a_missing_extra(str(error))
        raise


@pytest.fixture
def command(capsys):
    """Run `satenum` in this process, and return its status, stdout and stderr."""
    from satenum.cli import main

    def run(line, *more):
        status, out, err = main([*line.split(), *map(str, more)]), *capsys.readouterr()
        skip_if_it_asks_for_a_missing_extra(err)
        return status, out, err

    return run
