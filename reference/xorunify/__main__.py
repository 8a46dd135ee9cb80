"""`python -m xorunify`"""

from xorunify.cli.main import main

if __name__ == "__main__":
    main()
