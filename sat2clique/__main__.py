"""The program. Loading the command line is most of a short run, so Ctrl-C is caught from here."""


def main(minisat: bool = False) -> None:
    try:
        from sat2clique import cli

        cli.main(minisat)
    except KeyboardInterrupt:
        raise SystemExit(130) from None


def minisat_main() -> None:
    main(minisat=True)


if __name__ == "__main__":
    main()
