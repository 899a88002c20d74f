"""What every job shares: cores, partitions, progress and stopping."""
