"""A client that talks to Maude as Tamarin does: it waits for a prompt after each sentence.

    client.py SENTENCES.json [PROGRAM]

It prints each reply. A sentence that starts with `!` is sent without waiting: the client prints
`sent` once Maude has said that it read it, and then acts as the variable THEN says.
"""

import json
import os
import subprocess
import sys
import time

PROMPT = b"Maude> "


def reply(maude):
    chunks = [b""]
    while not b"".join(chunks[-8:]).endswith(PROMPT):
        chunks.append(os.read(maude.stdout.fileno(), 2**16))
        if not chunks[-1]:
            print(f"Maude ended with {maude.wait()}")
            sys.exit(int(os.environ.get("ON_CRASH", "0")))
    return b"".join(chunks).removesuffix(PROMPT).decode()


def main(path, program="maude"):
    words = [program, "-interactive", "-no-tecla", "-no-banner", "-no-wrap", "-batch"]
    pipe = subprocess.PIPE
    maude = subprocess.Popen(words, stdin=pipe, stdout=pipe, stderr=pipe, bufsize=0)
    reply(maude)
    with open(path) as file:
        sentences = json.load(file)
    for sentence in sentences:
        maude.stdin.write(f"{sentence.removeprefix('!')}\n".encode())
        if sentence.startswith("!"):
            maude.stderr.readline()
            print("sent", flush=True)
            {
                "kill": lambda: (maude.kill(), maude.communicate()),
                "terminate": lambda: (maude.terminate(), maude.communicate()),
                "leave": lambda: None,
                "wait": lambda: time.sleep(10_000),
            }[os.environ["THEN"]]()
            return
        print(reply(maude)[:1000], end="", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
