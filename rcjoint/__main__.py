"""`python -m rcjoint` is the `rcjoint` command."""

from rcjoint.cli import main

if __name__ == "__main__":
    main()
