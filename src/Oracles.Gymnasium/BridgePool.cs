using System.Diagnostics;
using System.Text.Json;

namespace Oracles.Gymnasium;

/// <summary>
/// The Python processes of one environment. A batch has one to itself and brings all of its seeds, so it does not matter which.
/// Single episodes and resets stay in the first. Only <see cref="StartBatch"/> may be called from several threads at once.
/// </summary>
internal sealed class BridgePool : IDisposable
{
    // A further process is started each time that batches have taken this long, or as long as a start if that is longer. So
    // short runs start none, and no run spends more on starts than on episodes.
    private static readonly TimeSpan LeastWorkForProcess = TimeSpan.FromSeconds(0.5);

    private readonly string _name;
    private readonly GymnasiumOptions _options;
    private readonly TimeSpan _workForProcess;
    private readonly Auditor _auditor = new();
    private readonly Lock _gate = new();
    private readonly List<Bridge> _serving;
    private readonly List<Candidate> _started = [];
    private readonly List<Candidate> _untested = [];
    private volatile bool _hasStoppedGrowing;
    private volatile bool _hasFailedAudit;

    public BridgePool(string name, int horizon, GymnasiumOptions options)
    {
        long start = Stopwatch.GetTimestamp();
        _name = name;
        _options = options with { Arguments = options.Arguments?.DeepClone().AsObject() };
        First = new(name, horizon, options, new(name, horizon, options.MarksEnds is null));
        _serving = [First];
        _workForProcess = options.WorkForProcess ?? new[] { LeastWorkForProcess, Stopwatch.GetElapsedTime(start) }.Max();
    }

    public Bridge First { get; }

    /// <summary>The episodes and resets that callers have asked for.</summary>
    public ExplorationCost Served => _serving.Aggregate(default(ExplorationCost), (sum, bridge) => sum.Plus(bridge.Served));

    /// <summary>First plays the audits that are still due, since how many are depends on the processes.</summary>
    public BridgeChecks Checks()
    {
        if (_serving.Find(bridge => bridge.IsIdle) is Bridge idle)
        {
            Audit(_auditor.Trade(null), idle);
            _serving.ForEach(bridge => Audit(bridge.TakeWatched(), idle));
        }

        return new(First.Ask(Request.Report), _auditor.Cost);
    }

    /// <summary>Starts the processes that the work so far calls for, and returns how many are free to take a batch.</summary>
    public int BatchesAtOnce(int most)
    {
        double earned = _serving.Sum(bridge => bridge.Busy / _workForProcess);
        int further = (int)Math.Min(earned, Math.Min(Math.Min(most, _options.MostProcesses), Environment.ProcessorCount) - 1);
        if (further > _started.Count && !_hasStoppedGrowing)
        {
            Grow(further);
        }

        return Math.Clamp(_serving.Count(bridge => bridge.IsIdle), 1, most);
    }

    public PythonBatch StartBatch(int count, RandomStream random, bool mayBeAudited = true)
    {
        Bridge bridge;
        lock (_gate)
        {
            // None is idle only for a caller that keeps several batches open on its one thread.
            bridge = _serving.Find(each => each.IsIdle) ?? First;
            bridge.Hold();
        }

        try
        {
            if (bridge.TakeWatched() is WatchedEpisode episode && !TestsCandidate(episode, bridge))
            {
                Audit(_auditor.Trade(episode), bridge);
            }

            return bridge.Start(count, random, mayBeAudited);
        }
        finally
        {
            bridge.LetGo();
        }
    }

    public void Dispose()
    {
        Parallel.ForEach(_started, candidate => candidate.Dispose());
        _started.Clear();
        First.Dispose();
    }

    private void Grow(int further)
    {
        bool hasCopies = First.HasCopies;
        JsonElement found = First.Ask(Request.Inspect);
        string? resource = found.GetProperty("resource").GetString();
        if ((resource is null ? First.ProcessFault : $"it uses {resource}") is string fault)
        {
            StopGrowing(fault);
            return;
        }

        Bridge Open(CancellationToken token) =>
            new(_name, First.Horizon, _options with { CancellationToken = token }, First.Ends, hasCopies);

        while (_started.Count < further)
        {
            _started.Add(new(Open, found.GetProperty("lead"), _started.Count + 1, _options.CancellationToken));
            _untested.Add(_started[^1]);
        }
    }

    private void StopGrowing(string fault)
    {
        if (!_hasStoppedGrowing && _options.MostProcesses > 1)
        {
            _options.Output?.Invoke($"[no further Python process] {_name}: {fault}.");
        }

        _hasStoppedGrowing = true;
    }

    // Whether a candidate took the audit.
    private bool TestsCandidate(WatchedEpisode episode, Bridge source)
    {
        Candidate? candidate;
        lock (_gate)
        {
            candidate = _hasStoppedGrowing || !episode.WasLastIn(source) ? null : _untested.Find(each => each.HasStarted);
            if (candidate is null)
            {
                return false;
            }

            _untested.Remove(candidate);
        }

        bool plays = candidate.Fault is null;
        if (plays)
        {
            candidate.Test(episode, source, _auditor);
        }

        _options.CancellationToken.ThrowIfCancellationRequested();
        lock (_gate)
        {
            if (candidate.Fault is string fault)
            {
                StopGrowing(fault);
            }
            else if (candidate.Proved is Bridge proved)
            {
                _serving.Add(proved);
            }
            else
            {
                _untested.Insert(0, candidate);
            }
        }

        return plays;
    }

    private void Audit(WatchedEpisode? episode, Bridge bridge)
    {
        if (episode is null || _hasFailedAudit || _auditor.Repeats(episode, bridge))
        {
            return;
        }

        lock (_gate)
        {
            if (!First.HasCopies && _serving.Count == 1)
            {
                // Every episode so far ran in the first instance, so all of them are sound.
                StopGrowing("the same seed and actions gave another episode");
                return;
            }
        }

        _hasFailedAudit = true;
        throw new GymnasiumException(
            $"{_name}: an episode in a copy or another process went otherwise when it was played again alone, "
                + "so the run must start again without copies.",
            isUnusable: false
        )
        {
            IsCopyFault = true,
        };
    }
}
