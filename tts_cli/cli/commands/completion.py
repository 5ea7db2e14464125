"""The `completion` command."""

import click
from click.shell_completion import get_completion_class


@click.command("completion")
@click.argument("shell", type=click.Choice(["bash", "zsh", "fish"]))
@click.pass_context
def command(ctx: click.Context, shell: str) -> None:
    """Print a shell's script for completing commands and voices.

    \b
    Examples:
      mandarin-tts completion bash >> ~/.bashrc
      mandarin-tts completion fish > ~/.config/fish/completions/mandarin-tts.fish
    """
    completer = get_completion_class(shell)
    assert completer
    print(completer(ctx.find_root().command, {}, "mandarin-tts", "_MANDARIN_TTS_COMPLETE").source())
