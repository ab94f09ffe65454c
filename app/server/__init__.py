"""Who may reach the page, and what each visitor may touch."""
