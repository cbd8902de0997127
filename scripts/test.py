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

    os.chdir(environment.ROOT)
    # Through a new interpreter, so that this folder's modules are not on the tests' path.
    environment.hand_over([sys.executable, "-m", "pytest", *for_pytest])


if __name__ == "__main__":
    main()
