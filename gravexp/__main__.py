"""`python -m gravexp`"""

from gravexp.cli.entry import script

if __name__ == "__main__":
    script()
