"""What only the programs and files of earlier releases need."""
