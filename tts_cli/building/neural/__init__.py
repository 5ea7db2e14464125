"""Training and adapting the neural voice. All but `examples` need PyTorch, the extra `train`."""
