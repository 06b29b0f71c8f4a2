"""What follows from a run or a campaign: audit, uncertainty, acceptance, NPSH and drops."""
