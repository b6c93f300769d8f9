using System.Text.Json;
using System.Text.Json.Nodes;

namespace Oracles.Gymnasium;

/// <summary>The other side of server.py: its requests, and the slots that its episodes run in.</summary>
internal sealed class Bridge : IDisposable
{
    private readonly PythonProcess _python;
    private readonly ObservationLayout _layout;
    private readonly Lazy<bool> _hasCopies;
    private readonly Stack<int> _freeSlots = new([0]);
    private int _slots = 1;
    private int _snapshots;

    public Bridge(string name, int horizon, GymnasiumOptions options)
    {
        (Horizon, Ends, _python) = (horizon, new(name, horizon, options.MarksEnds is null), new(name, options));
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

        _hasCopies = new(() => JsonElement.Parse(_python.Call(Request.Check)).GetBoolean());
    }

    public int Horizon { get; }

    public int ActionCount { get; }

    public EndWatch Ends { get; }

    /// <summary>The first call runs the checks.</summary>
    public bool HasCopies => _hasCopies.Value;

    /// <summary>The episodes and resets that callers have asked for.</summary>
    public ExplorationCost Served { get; private set; }

    public BridgeChecks Checks() => new(JsonElement.Parse(_python.Call(Request.Report)));

    public PythonBatch Start(int count, RandomStream random)
    {
        ArgumentNullException.ThrowIfNull(random);
        int[] slots = TakeSlots(count);
        byte[] reply = _python.Call(Request.Start, [.. slots, .. Array.ConvertAll(slots, _ => random.Next()), random.Next()]);
        Served = Served with { Episodes = Served.Episodes + count };
        return new(this, slots, step: 1, _layout.Read(reply, count));
    }

    public Frames Step(int[] slots, ReadOnlySpan<int> actions)
    {
        Served = Served with { Steps = Served.Steps + slots.Length };
        return _layout.Read(_python.Call(Request.Step, [.. slots, .. actions]), slots.Length);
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
        return new(this, slots, step, _layout.Read(_python.Call(Request.Restore, slots[0], snapshot, random.Next()), 1));
    }

    public void Forget(int snapshot)
    {
        if (_python.IsRunning)
        {
            _python.Call(Request.Forget, snapshot);
        }
    }

    /// <summary>The name of each episode's hidden state; null at a start that does not say.</summary>
    public string?[] Reveal(int[] slots, string key, int step)
    {
        var arguments = new JsonObject
        {
            ["slots"] = new JsonArray([.. slots.Select(slot => (JsonNode)slot)]),
            ["key"] = key,
            ["is_start"] = step == 1,
        };
        return [.. _python.Call(Request.Reveal, arguments).EnumerateArray().Select(name => name.GetString())];
    }

    /// <summary>The next batch takes the same slots in the same order.</summary>
    public void Release(int[] slots)
    {
        for (int index = slots.Length - 1; index >= 0; index--)
        {
            // Without copies, several episodes have held the one slot.
            if (_slots > 1 || _freeSlots.Count == 0)
            {
                _freeSlots.Push(slots[index]);
            }
        }
    }

    public void Dispose() => _python.Dispose();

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
