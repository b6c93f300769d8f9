using Oracles.Sampling;

namespace Oracles.Exploration;

/// <summary>One output of a regression of the ways: whether a visit took one of a few.</summary>
/// <param name="Action">The action after which it asks for the way out; <see cref="Origins.None"/> for the way in.</param>
/// <param name="Ways">Those that have the label 1.</param>
/// <param name="Dataset">The samples that it was put to.</param>
internal sealed record Question<T>(int Action, long[] Ways, OneContextData<T> Dataset)
{
    public bool IsOfWayIn => Action == Origins.None;

    /// <summary>The label of any visit; null if the question is not for it.</summary>
    public bool? Answer(Way way)
    {
        if (IsOfWayIn)
        {
            return way.In == Origins.None ? null : Ways.Contains(way.In);
        }

        return way.Action == Action ? Ways.Contains(way.Out) : null;
    }
}
