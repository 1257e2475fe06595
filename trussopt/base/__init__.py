"""What every layer uses: errors, files, run control and sparse factors."""
