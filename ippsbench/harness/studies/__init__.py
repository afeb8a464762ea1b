"""Many runs into one store."""
