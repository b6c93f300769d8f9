using System.Net.Sockets;
using System.Text.Json;

namespace Oracles.Gymnasium;

/// <summary>
/// A further process, which starts in the background and must prove to hold the same environment before it serves the run. It
/// plays only audits, which are due anyway, so it costs no episode and leaves no trace in the result if it fails.
/// </summary>
internal sealed class Candidate : IDisposable
{
    // One more would leave a slow environment on one core for another 128 episodes. Audits go on afterwards.
    private const int AuditsToPass = 2;

    // Time to finish making the environment, so that it can be closed.
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(2);

    private readonly CancellationTokenSource _abandon;
    private readonly Task _start;
    private Bridge? _bridge;
    private int _passed;

    public Candidate(Func<CancellationToken, Bridge> open, JsonElement lead, int number, CancellationToken cancellation)
    {
        _abandon = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        _start = Task.Factory.StartNew(
            () => Start(open, lead, number),
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default
        );
    }

    public bool HasStarted => _start.IsCompleted;

    /// <summary>Why it must not serve; null if nothing has been found.</summary>
    public string? Fault { get; private set; }

    /// <summary>Null until it has passed.</summary>
    public Bridge? Proved => Fault is null && _passed == AuditsToPass ? _bridge : null;

    /// <summary>Has it play the episode that another process has just played.</summary>
    public void Test(WatchedEpisode episode, Bridge source, Auditor auditor)
    {
        // Without copies, nothing else shows a layout that is drawn at the first reset and kept.
        JsonElement? expected = source.HasCopies ? null : source.Ask(Request.Fingerprint);
        try
        {
            if (!auditor.Repeats(episode, _bridge!))
            {
                Fault = "an episode went otherwise in another process";
            }
            else if (expected is JsonElement held && _bridge!.FirstDifference(held) is string path)
            {
                Fault = $"{path} differs after the same episode in another process";
            }

            _passed++;
        }
        catch (GymnasiumException exception)
        {
            Fault = Failed(exception);
        }
    }

    public void Dispose()
    {
        if (!_start.Wait(Grace))
        {
            _abandon.Cancel();
            _start.Wait();
        }

        _bridge?.Dispose();
        _abandon.Dispose();
    }

    private void Start(Func<CancellationToken, Bridge> open, JsonElement lead, int number)
    {
        try
        {
            _bridge = open(_abandon.Token);
            Fault = _bridge.Follow(lead, number) is string path ? $"{path} is made otherwise in another process" : null;
        }
        catch (Exception exception)
            when (exception is GymnasiumException or OperationCanceledException or IOException or SocketException)
        {
            Fault = Failed(exception);
        }
    }

    private static string Failed(Exception exception) => $"another process failed ({exception.Message.Split('\n')[^1].Trim()})";
}
