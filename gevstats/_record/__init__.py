"""What a record is: its years, its codes for no value, and whether it runs dry."""
