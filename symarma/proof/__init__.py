"""What proves a factor or a maximum, whoever found it."""
