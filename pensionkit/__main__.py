"""`python -m pensionkit` is the command `pensionkit`."""

from pensionkit.cli import main

if __name__ == "__main__":
    main(prog_name="pensionkit")
