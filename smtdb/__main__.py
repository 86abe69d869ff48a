from smtdb.cli.app import main

main()
