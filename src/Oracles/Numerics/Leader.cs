using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Oracles.Numerics;

/// <summary>The first highest of the scores so far. It has no branch, since the winner cannot be predicted.</summary>
internal struct Leader()
{
    private float _score = float.NegativeInfinity;

    public int Output { get; private set; }

    /// <summary>Offers the scores of the outputs from one on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Offer(Vector128<float> scores, int first)
    {
        float score = Highest(scores);
        uint equal = Vector128.Equals(scores, Vector128.Create(score)).ExtractMostSignificantBits();
        Output += (first + BitOperations.TrailingZeroCount(equal) - Output) * (score > _score ? 1 : 0);
        _score = float.MaxNative(score, _score);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static float Highest(Vector128<float> scores)
    {
        scores = Vector128.MaxNative(scores, Vector128.Shuffle(scores, Vector128.Create(2, 3, 0, 1)));
        return float.MaxNative(scores[0], scores[1]);
    }
}
