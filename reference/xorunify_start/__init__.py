"""The entry points of the commands, which guard against Ctrl-C before they import anything slow.

This is a package of its own because importing any module of `xorunify` imports the whole library.
Nothing here is public.
"""

from xorunify_start.interrupts import guard_imports


def xorunify() -> None:
    guard_imports()
    from xorunify.cli.main import main

    main()


def conform() -> None:
    guard_imports()
    from xorunify_props.conform.main import main

    main()
