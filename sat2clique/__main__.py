"""The program. Loading the command line is most of a short run, so Ctrl-C is caught from here."""

import gc


def main(minisat: bool = False) -> None:
    gc.disable()  # until the command is loaded: those collections would free nothing
    try:
        from sat2clique import cli

        cli.main(minisat)
    except KeyboardInterrupt:
        raise SystemExit(130) from None


def minisat_main() -> None:
    main(minisat=True)


if __name__ == "__main__":
    main()
