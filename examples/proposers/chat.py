#!/usr/bin/env python3
"""A proposer that asks a language model for candidate contracts.

    specwright build f.spec --propose 'python3 chat.py http://localhost:8080/v1/chat/completions MODEL'

The server must speak the chat completions protocol, as llama.cpp, Ollama and most hosted models do. It is sent the
theory, its description and your answers so far. A key, if it needs one, is read from PROPOSER_API_KEY.
"""

import argparse
import json
import os
import sys
import urllib.request
from typing import Any

INSTRUCTIONS = """\
Write four different candidate contracts for the function below. Put each in a Markdown fence of its own, as
`requires` and `ensures` lines after any `def`s. Each must agree with every example. This shows the language:

```
def total(int[] a, int n): int = if n <= 0 then 0 else total(a, n - 1) + a[n - 1];
requires a.size > 0 and (forall i in 0..a.size: a[i] >= 0);
ensures r == total(a, a.size) + (count x in a: x % 2 == 0);
ensures b == [2 * x for x in a where x > 0] or (exists i in 0..a.size: a[..i] == b);
```
"""


def prompt(request: dict[str, Any]) -> str:
    examples = "\n".join(json.dumps(example) for example in request["examples"])
    return f"{INSTRUCTIONS}\n{request['description']}\n{request['theory']}\nExamples:\n{examples or 'none yet'}"


def completion(url: str, model: str, text: str) -> str:
    body = json.dumps({"model": model, "messages": [{"role": "user", "content": text}]})
    request = urllib.request.Request(url, body.encode(), {"Content-Type": "application/json"})
    if key := os.environ.get("PROPOSER_API_KEY"):
        request.add_unredirected_header("Authorization", f"Bearer {key}")
    with urllib.request.urlopen(request, timeout=300) as response:
        return str(json.load(response)["choices"][0]["message"]["content"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("url", help="the server's address for chat completions")
    parser.add_argument("model")
    args = parser.parse_args()
    text = prompt(json.load(sys.stdin))
    try:
        print(completion(args.url, args.model, text))
    except (OSError, ValueError, LookupError, TypeError) as error:
        sys.exit(f"no completion from {args.url}: {error!r}")


if __name__ == "__main__":
    main()
