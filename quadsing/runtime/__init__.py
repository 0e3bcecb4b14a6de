"""What a long calculation needs: memory checks, progress, storage and workers."""
