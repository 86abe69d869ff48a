"""The command line: argument parsing and output. Each module holds one command or group."""
