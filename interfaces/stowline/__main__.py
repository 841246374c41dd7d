from stowline.cli.main import main

main()
