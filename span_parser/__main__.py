from span_parser.cli.app import main

if __name__ == "__main__":
    main()
