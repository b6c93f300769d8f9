using System.Collections;
using System.Numerics.Tensors;
using Oracles.Numerics;

namespace Oracles.Planning;

/// <summary>
/// One step's actions for a strip of targets, as <c>[cluster * Width + lane]</c>. A plan holds the square of the states times that
/// of the horizon, so each takes one byte where it fits, and policies read them in place.
/// </summary>
internal sealed class StripActions
{
    private readonly byte[]? _narrow;
    private readonly int[]? _wide;

    public StripActions(ReadOnlySpan<int> actions, int actionCount)
    {
        if (actionCount - 1 > byte.MaxValue)
        {
            _wide = actions.ToArray();
        }
        else
        {
            TensorPrimitives.ConvertTruncating<int, byte>(actions, _narrow = new byte[actions.Length]);
        }
    }

    public void CopyTo(Span<int> actions)
    {
        if (_wide is not null)
        {
            _wide.CopyTo(actions);
        }
        else
        {
            TensorPrimitives.ConvertTruncating<byte, int>(_narrow, actions);
        }
    }

    /// <summary>One target's action in each cluster.</summary>
    public IReadOnlyList<int> Of(int lane) => new Lane(this, lane);

    private sealed class Lane(StripActions all, int lane) : IReadOnlyList<int>
    {
        public int Count => (all._wide?.Length ?? all._narrow!.Length) / Strip.Width;

        public int this[int cluster] =>
            all._wide?[(cluster * Strip.Width) + lane] ?? all._narrow![(cluster * Strip.Width) + lane];

        public IEnumerator<int> GetEnumerator() => Enumerable.Range(0, Count).Select(cluster => this[cluster]).GetEnumerator();

        IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
    }
}
