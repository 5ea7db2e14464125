"""Mixed precision: the type in which training multiplies matrices."""

import torch

# Several times quicker where the processor has it, and far slower where it is emulated.
FAST_TYPE = torch.bfloat16 if torch.cpu._is_avx512_bf16_supported() else torch.float32
