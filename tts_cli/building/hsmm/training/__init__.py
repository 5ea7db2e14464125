"""Learning a model from recorded sentences, and adapting one."""
