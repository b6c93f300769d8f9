using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Oracles.Numerics;

/// <summary>How a step of dynamic programming comes by its actions.</summary>
internal enum Choice
{
    /// <summary>It takes the best, and does not say which they are.</summary>
    Best,

    /// <summary>It also writes the first best action of each lane.</summary>
    Recorded,

    /// <summary>It takes those that it is given.</summary>
    Followed,
}

/// <summary>One state's step of dynamic programming for many goals at once, each in a lane of its own.</summary>
internal static class Strip
{
    public const int Width = 2 * 16;

    /// <summary>Each action's value is the sum of its outcomes' chances times their values. No multiply is fused.</summary>
    /// <param name="starts">Where each action's outcomes begin, and where the last one's end.</param>
    /// <param name="next">The state of each outcome.</param>
    /// <param name="chances">Its chance.</param>
    /// <param name="values">A strip for each next state.</param>
    /// <param name="result">Receives the chosen actions' values.</param>
    /// <param name="actions">One for each lane.</param>
    /// <param name="choice">What is done with those.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Back(
        ReadOnlySpan<int> starts,
        int[] next,
        float[] chances,
        ReadOnlySpan<float> values,
        Span<float> result,
        Span<int> actions,
        Choice choice
    )
    {
        ReadOnlySpan<Vector512<float>> strips = MemoryMarshal.Cast<float, Vector512<float>>(values);
        Span<Vector512<int>> chosen = MemoryMarshal.Cast<int, Vector512<int>>(actions)[..2];
        (Vector512<float> bestLow, Vector512<float> bestHigh) = (default, default);
        (Vector512<int> chosenLow, Vector512<int> chosenHigh) = choice == Choice.Followed ? (chosen[0], chosen[1]) : default;
        for (int action = 0, outcome = starts[0]; action < starts.Length - 1; action++)
        {
            (Vector512<float> low, Vector512<float> high) = (default, default);
            for (int end = starts[action + 1]; outcome < end; outcome++)
            {
                (int strip, var chance) = (2 * next[outcome], Vector512.Create(chances[outcome]));
                (low, high) = (low + (chance * strips[strip]), high + (chance * strips[strip + 1]));
            }

            Offer(low, action, choice, ref bestLow, ref chosenLow);
            Offer(high, action, choice, ref bestHigh, ref chosenHigh);
        }

        (chosen[0], chosen[1]) = (chosenLow, chosenHigh);
        bestLow.CopyTo(result);
        bestHigh.CopyTo(result[(Width / 2)..]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Offer(
        Vector512<float> value,
        int action,
        Choice choice,
        ref Vector512<float> best,
        ref Vector512<int> chosen
    )
    {
        // Values start from 0 and actions come in rising order, so a mask and a maximum do for a selection.
        if (choice == Choice.Followed)
        {
            value &= Vector512.Equals(chosen, Vector512.Create(action)).AsSingle();
        }
        else if (choice == Choice.Recorded)
        {
            chosen = Vector512.Max(chosen, Vector512.GreaterThan(value, best).AsInt32() & Vector512.Create(action));
        }

        best = Vector512.MaxNative(value, best);
    }
}
