using System.Diagnostics;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Oracles.Gymnasium;

/// <summary>The other side of server.py in one process: its requests, and the slots that its episodes run in.</summary>
internal sealed class Bridge : IDisposable
{
    private readonly PythonProcess _python;
    private readonly ObservationLayout _layout;
    private readonly Lazy<(bool HasCopies, string? ProcessFault)> _verdict;
    private readonly Stack<int> _freeSlots = new([0]);
    private int _slots = 1;
    private int _snapshots;
    private int _holders;
    private WatchedEpisode? _watched;

    /// <summary>A process that is given the first one's verdict on copies runs no checks of its own.</summary>
    public Bridge(string name, int horizon, GymnasiumOptions options, EndWatch ends, bool? hasCopies = null)
    {
        Horizon = horizon;
        Ends = ends;
        _python = new(name, options);
        try
        {
            JsonElement spaces = _python.Call(
                Request.Open,
                new JsonObject
                {
                    ["name"] = name,
                    ["arguments"] = options.Arguments?.DeepClone() ?? new JsonObject(),
                    ["horizon"] = horizon,
                    ["usesMasks"] = options.UsesMasks,
                    ["usesCopies"] = options.UsesCopies,
                    ["usesProcesses"] = options.MostProcesses > 1,
                }
            );
            ActionCount = spaces.GetProperty("actions").GetInt32();
            int[] sizes = [.. spaces.GetProperty("sizes").EnumerateArray().Select(size => size.GetInt32())];
            _layout = new(sizes, options.MarksEnds == true);
        }
        catch
        {
            _python.Dispose();
            throw;
        }

        _verdict = hasCopies is bool known ? new((known, null)) : new(Check);
    }

    public int Horizon { get; }

    public int ActionCount { get; }

    public EndWatch Ends { get; }

    /// <summary>The first call runs the checks.</summary>
    public bool HasCopies => _verdict.Value.HasCopies;

    /// <summary>Why the checks found that episodes cannot be shared out among processes; null if they can.</summary>
    public string? ProcessFault => _verdict.Value.ProcessFault;

    /// <summary>Whether no episode runs here, and nobody has reserved it.</summary>
    public bool IsIdle => Volatile.Read(ref _holders) == 0;

    /// <summary>How long its batches have waited for steps.</summary>
    public TimeSpan Busy { get; private set; }

    /// <summary>The episodes and resets that callers have asked for.</summary>
    public ExplorationCost Served { get; private set; }

    /// <summary>For the requests that take nothing and answer in JSON.</summary>
    public JsonElement Ask(Request request) => JsonElement.Parse(_python.Call(request));

    /// <summary>Returns the path of a part that was made otherwise here than in the first process; null if none was.</summary>
    public string? Follow(JsonElement lead, int process)
    {
        JsonObject arguments = JsonObject.Create(lead)!;
        arguments["process"] = process;
        return _python.Call(Request.Follow, arguments).GetString();
    }

    /// <summary>The path of a part that the first instance holds otherwise than another process's; null if none.</summary>
    public string? FirstDifference(JsonElement fingerprint) =>
        _python.Call(Request.Compare, JsonObject.Create(fingerprint)!).GetString();

    public void Hold() => Interlocked.Increment(ref _holders);

    public void LetGo() => Interlocked.Decrement(ref _holders);

    /// <summary>The episode of the last batch that is due to be played again, if there is one.</summary>
    public WatchedEpisode? TakeWatched() => Interlocked.Exchange(ref _watched, null);

    /// <summary>Plays it in the first instance. One that cannot be expected to repeat passes.</summary>
    public bool Repeats(WatchedEpisode episode)
    {
        ReadOnlySpan<byte> reply = _python.Call(Request.Audit, [episode.Seed, episode.SharedSeed, .. episode.Actions]);
        return reply.IsEmpty || episode.Matches(_layout.Read(reply, episode.Actions.Count + 1));
    }

    public PythonBatch Start(int count, RandomStream random, bool mayBeAudited = false)
    {
        ArgumentNullException.ThrowIfNull(random);
        int[] slots = TakeSlots(count);
        int[] seeds = Array.ConvertAll(slots, _ => random.Next());
        int sharedSeed = random.Next();
        int audited = mayBeAudited && IsWorthAuditing(count) ? Auditor.Pick(count, sharedSeed) : -1;
        Frames first = Advance(Request.Start, [.. slots, .. seeds, sharedSeed, audited], count);
        Served = Served with { Episodes = Served.Episodes + count };
        Hold();
        return new(this, slots, step: 1, first, audited < 0 ? null : new(audited, seeds[audited], sharedSeed, first, Served));
    }

    public Frames Step(int slot, ReadOnlySpan<int> actions)
    {
        Served = Served with { Steps = Served.Steps + actions.Length };
        return Advance(Request.Step, [slot, .. actions], actions.Length);
    }

    /// <summary>Returns the snapshot's number.</summary>
    public int Save(int slot)
    {
        _python.Call(Request.Save, slot, ++_snapshots);
        return _snapshots;
    }

    public PythonBatch Restore(int snapshot, int step, RandomStream random)
    {
        ArgumentNullException.ThrowIfNull(random);
        int[] slots = TakeSlots(1);
        Served = Served with { Resets = Served.Resets + 1 };
        Frames first = _layout.Read(_python.Call(Request.Restore, slots[0], snapshot, random.Next()), 1);
        Hold();
        return new(this, slots, step, first);
    }

    public void Forget(int snapshot)
    {
        if (_python.IsRunning)
        {
            _python.Call(Request.Forget, snapshot);
        }
    }

    /// <summary>The name of each episode's hidden state; null at a start that does not say.</summary>
    public string?[] Reveal(int slot, string key, int step)
    {
        var arguments = new JsonObject
        {
            ["slot"] = slot,
            ["key"] = key,
            ["is_start"] = step == 1,
        };
        return [.. _python.Call(Request.Reveal, arguments).EnumerateArray().Select(name => name.GetString())];
    }

    /// <summary>The next batch takes the same slots in the same order.</summary>
    public void Release(int[] slots, WatchedEpisode? watched)
    {
        for (int index = slots.Length - 1; index >= 0; index--)
        {
            // Without copies, several episodes have held the one slot.
            if (_slots > 1 || _freeSlots.Count == 0)
            {
                _freeSlots.Push(slots[index]);
            }
        }

        _watched = watched ?? _watched;
        LetGo();
    }

    public void Dispose() => _python.Dispose();

    private (bool, string?) Check()
    {
        JsonElement verdict = Ask(Request.Check);
        return (verdict.GetProperty("hasCopies").GetBoolean(), verdict.GetProperty("processFault").GetString());
    }

    // Where there are no copies, audits vouch only for further processes. Counts must not depend on whether there are any.
    private bool IsWorthAuditing(int count) => _verdict.IsValueCreated && (HasCopies ? count > 1 : ProcessFault is null);

    private Frames Advance(Request request, ReadOnlySpan<int> numbers, int count)
    {
        long start = Stopwatch.GetTimestamp();
        ReadOnlySpan<byte> reply = _python.Call(request, numbers);
        Busy += Stopwatch.GetElapsedTime(start);
        return _layout.Read(reply, count);
    }

    private int[] TakeSlots(int count)
    {
        if (count > _freeSlots.Count && !HasCopies)
        {
            return count == 1
                ? [0]
                : throw new InvalidOperationException("This environment cannot be copied, so it cannot run batches.");
        }

        int[] slots = new int[count];
        for (int index = 0; index < count; index++)
        {
            slots[index] = _freeSlots.TryPop(out int free) ? free : _slots++;
        }

        return slots;
    }
}
