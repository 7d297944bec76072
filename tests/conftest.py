import pytest
from hypothesis import HealthCheck, settings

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


@pytest.fixture
def command(capsys):
    """Run `satenum` in this process, and return its status, stdout and stderr."""
    from satenum.cli import main

    def run(line, *more):
        return main([*line.split(), *map(str, more)]), *capsys.readouterr()

    return run
