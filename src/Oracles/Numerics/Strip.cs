using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Oracles.Numerics;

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
    /// <param name="actions">Receives the first best action of each lane, or gives the action to follow.</param>
    /// <param name="follows">Which of the two.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Back(
        ReadOnlySpan<int> starts,
        int[] next,
        float[] chances,
        ReadOnlySpan<float> values,
        Span<float> result,
        Span<int> actions,
        bool follows
    )
    {
        ReadOnlySpan<Vector512<float>> strips = MemoryMarshal.Cast<float, Vector512<float>>(values);
        Span<Vector512<int>> chosen = MemoryMarshal.Cast<int, Vector512<int>>(actions)[..2];
        (Vector512<float> bestLow, Vector512<float> bestHigh) = (Vector512.Create(-1f), Vector512.Create(-1f));
        (Vector512<int> chosenLow, Vector512<int> chosenHigh) = (chosen[0], chosen[1]);
        for (int action = 0, outcome = starts[0]; action < starts.Length - 1; action++)
        {
            (Vector512<float> low, Vector512<float> high) = (default, default);
            for (int end = starts[action + 1]; outcome < end; outcome++)
            {
                (int strip, var chance) = (2 * next[outcome], Vector512.Create(chances[outcome]));
                (low, high) = (low + (chance * strips[strip]), high + (chance * strips[strip + 1]));
            }

            Offer(low, action, follows, ref bestLow, ref chosenLow);
            Offer(high, action, follows, ref bestHigh, ref chosenHigh);
        }

        (chosen[0], chosen[1]) = (chosenLow, chosenHigh);
        bestLow.CopyTo(result);
        bestHigh.CopyTo(result[(Width / 2)..]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Offer(
        Vector512<float> value,
        int action,
        bool follows,
        ref Vector512<float> best,
        ref Vector512<int> chosen
    )
    {
        if (follows)
        {
            best = Vector512.ConditionalSelect(Vector512.Equals(chosen, Vector512.Create(action)).AsSingle(), value, best);
            return;
        }

        chosen = Vector512.ConditionalSelect(Vector512.GreaterThan(value, best).AsInt32(), Vector512.Create(action), chosen);
        best = Vector512.MaxNative(value, best);
    }
}
