namespace Oracles.Cli;

/// <summary>Redraws one line on a terminal; elsewhere writes a line for each tenth of a round.</summary>
internal sealed class ProgressBar(TextWriter writer) : IProgress<ExplorationProgress>, IDisposable
{
    private const int Width = 30;

    private readonly bool _redraws = writer == Console.Error && !Console.IsErrorRedirected;
    private (int Round, int Tenth) _shown;

    public void Report(ExplorationProgress value)
    {
        int filled = Width * value.Step / value.Horizon;
        (int, int) position = (value.Round, 10 * value.Step / value.Horizon);
        if (_redraws || position != _shown)
        {
            string bar = new string('#', filled).PadRight(Width, '.');
            string line = $"[{bar}] round {value.Round}, step {value.Step}/{value.Horizon}, {value.Cost.Queries:N0} episodes";
            writer.Write(_redraws ? $"\r{line}  " : line + writer.NewLine);
            _shown = position;
        }
    }

    public void Dispose()
    {
        if (_redraws && _shown != default)
        {
            writer.WriteLine();
        }
    }
}
