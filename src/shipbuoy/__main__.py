"""``python -m shipbuoy``."""

from shipbuoy.cli import main

if __name__ == "__main__":
    main()
