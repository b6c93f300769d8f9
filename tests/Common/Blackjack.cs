using Oracles.Simulation;

namespace Oracles.Tests;

/// <summary>
/// Sutton and Barto's blackjack from an endless deck, as the player sees it. The actions stick and hit. The dealer's card never
/// changes and moves nothing, so it is just like a distractor.
/// </summary>
internal static class Blackjack
{
    private const int Best = 21;
    private const int Sums = 32;
    private const int Cards = 10;

    private static readonly Hand[] Hands =
    [
        .. from sum in Enumerable.Range(4, Sums - 4)
        from isSoft in new[] { false, true }
        from hasEnded in new[] { false, true }
        where (sum <= Best || hasEnded) && (!isSoft || sum is >= 12 and <= Best)
        select new Hand(sum, isSoft, hasEnded),
    ];

    private static int StateCount => Hands.Length * Cards;

    /// <summary>An observation is the sum and the dealer's card, each one-hot, and flags for a soft hand and the end.</summary>
    public static BlockMdp<RealVector> Create(int horizon)
    {
        IEnumerable<int> cards = Enumerable.Range(1, Cards);
        double[] initial = new double[StateCount];
        foreach ((int first, int second, int dealer) in from a in cards from b in cards from c in cards select (a, b, c))
        {
            initial[Number(default(Hand).With(first).With(second), dealer)] += Chance(first) * Chance(second) * Chance(dealer);
        }

        double[][] Rows(Hand hand, int dealer)
        {
            (double[] stick, double[] hit) = (new double[StateCount], new double[StateCount]);
            stick[Number(hand with { HasEnded = true }, dealer)] = 1;
            foreach (int card in cards)
            {
                hit[Number(hand.HasEnded ? hand : hand.With(card), dealer)] += Chance(card);
            }

            return [stick, hit];
        }

        return new(
            new(horizon, initial, [[.. Hands.SelectMany(_ => cards, Rows)]]),
            Emission.Bank(Hands.SelectMany(_ => cards, Code))
        );
    }

    // Tens and faces all count ten.
    private static double Chance(int card) => (card == Cards ? 4 : 1) / 13.0;

    private static int Number(Hand hand, int dealer) => (Array.IndexOf(Hands, hand) * Cards) + dealer - 1;

    private static RealVector[] Code(Hand hand, int dealer)
    {
        float[] code = new float[Sums + Cards + 2];
        code[hand.Sum] = code[Sums + dealer - 1] = 1;
        (code[^2], code[^1]) = (hand.IsSoft ? 1 : 0, hand.HasEnded ? 1 : 0);
        return [code];
    }

    // A soft hand counts an ace as eleven.
    private readonly record struct Hand(int Sum, bool IsSoft, bool HasEnded)
    {
        public Hand With(int card)
        {
            int hard = Sum - (IsSoft ? 10 : 0) + card;
            bool isSoft = (IsSoft || card == 1) && hard + 10 <= Best;
            return new(hard + (isSoft ? 10 : 0), isSoft, hard > Best);
        }
    }
}
