from satenum.cli import run

run()
