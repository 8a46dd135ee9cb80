"""A Maude that looks its replies up in a JSON file, which may tell it to crash, hang or flood."""

import json
import os
import signal
import sys
import time


def say(text):
    sys.stdout.write(text)
    sys.stdout.flush()


def main(path, *flags):
    if "--version" in flags:
        return say("3.5\n")
    with open(path) as file:
        replies = json.load(file)
    say("Maude> ")
    for line in sys.stdin:
        reply = replies.get(line.strip(), "")
        if reply == "crash":
            os.kill(os.getpid(), signal.SIGKILL)
        if reply == "exit":
            return None
        if reply == "hang":
            print("read", file=sys.stderr, flush=True)
            time.sleep(10_000)
        if reply == "flood":
            reply = "\nUnifier 1\n" * 2_000_000
        if not line.startswith(("fmod", " ")):
            say(f"{reply}Maude> ")
    return say("Bye.\n")


if __name__ == "__main__":
    main(*sys.argv[1:])
