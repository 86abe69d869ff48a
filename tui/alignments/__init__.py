"""The Alignments screen: a sentence pair as a grid."""
