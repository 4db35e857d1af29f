"""A quicker dropout for the CPU, where drawing PyTorch's masks takes a fifteenth of a training step."""

import torch
from torch import Tensor, nn

_LEVELS = 2**16


class QuickDropout(nn.Dropout):
    """Cuts each 64 random bits into four draws."""

    def forward(self, input: Tensor) -> Tensor:
        if not (self.training and self.p):
            return input
        bits = torch.empty(input.numel() // 4 + 1, dtype=torch.int64).random_(-(2**63), None)
        draws = bits.view(torch.int16)[: input.numel()].view(input.shape)
        kept = draws >= round(self.p * _LEVELS) - _LEVELS // 2
        return input * kept.view(torch.uint8).to(input.dtype).mul_(1 / (1 - self.p))


def use_quick_dropout(network: nn.Module) -> None:
    for module in list(network.modules()):
        for name, child in module.named_children():
            if type(child) is nn.Dropout:
                setattr(module, name, QuickDropout(child.p))
