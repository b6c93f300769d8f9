using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Oracles.Numerics;

/// <summary>One state's step of dynamic programming for many goals at once, each in a lane of its own.</summary>
internal static class Strip
{
    public const int Width = 4 * 8;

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
        ReadOnlySpan<Vector256<float>> strips = MemoryMarshal.Cast<float, Vector256<float>>(values);
        Span<Vector256<float>> best = MemoryMarshal.Cast<float, Vector256<float>>(result)[..4];
        Span<Vector256<int>> chosen = MemoryMarshal.Cast<int, Vector256<int>>(actions)[..4];
        best.Fill(Vector256.Create(-1f));
        for (int action = 0; action < starts.Length - 1; action++)
        {
            Vector256<float> a = default,
                b = default,
                c = default,
                d = default;
            for (int outcome = starts[action]; outcome < starts[action + 1]; outcome++)
            {
                ReadOnlySpan<Vector256<float>> strip = strips.Slice(4 * next[outcome], 4);
                var chance = Vector256.Create(chances[outcome]);
                (a, b, c, d) = (
                    a + (chance * strip[0]),
                    b + (chance * strip[1]),
                    c + (chance * strip[2]),
                    d + (chance * strip[3])
                );
            }

            Offer(a, action, follows, ref best[0], ref chosen[0]);
            Offer(b, action, follows, ref best[1], ref chosen[1]);
            Offer(c, action, follows, ref best[2], ref chosen[2]);
            Offer(d, action, follows, ref best[3], ref chosen[3]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Offer(
        Vector256<float> value,
        int action,
        bool follows,
        ref Vector256<float> best,
        ref Vector256<int> chosen
    )
    {
        if (follows)
        {
            best = Vector256.ConditionalSelect(Vector256.Equals(chosen, Vector256.Create(action)).AsSingle(), value, best);
            return;
        }

        chosen = Vector256.ConditionalSelect(Vector256.GreaterThan(value, best).AsInt32(), Vector256.Create(action), chosen);
        best = Vector256.MaxNative(value, best);
    }
}
