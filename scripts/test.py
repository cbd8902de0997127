"""Set up Blender and the test tools, then run the tests. Other arguments go to pytest."""

import argparse
import os
import sys

import environment


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, allow_abbrev=False)
    parser.add_argument("--blender", choices=environment.BLENDERS, default="newest")
    args, for_pytest = parser.parse_known_args()
    environment.enter("test", args.blender)

    import pytest

    os.chdir(environment.ROOT)
    code = pytest.main(for_pytest)
    sys.stdout.flush()
    sys.stderr.flush()
    # Once its glTF or Rigify add-on has run, Blender's shutdown crashes (4.2) or hangs (4.5).
    os._exit(code)


if __name__ == "__main__":
    main()
