"""Reading speech corpora: recordings and their transcripts, in the common layouts."""
