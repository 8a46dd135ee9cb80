"""The `xorunify` command, and what it shares with `xorunify-conform`."""
