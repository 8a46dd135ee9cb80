"""The version, where `xorunify-maude --version` finds it without importing the library."""

VERSION = "1.3.0"
