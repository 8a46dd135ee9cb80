"""What symbols mean beyond E: sorts, rewrite rules, AC symbols and powers."""
