using Oracles.Theory;

namespace Oracles.Tests.Theory;

/// <summary>The expected figures come from the paper's formulas, worked out in decimals without this library.</summary>
public sealed class FormulaTests
{
    // Both results depend on every argument, so that a formula which passes a wrong one comes out wrong.
    private static readonly ExplorerEfficiency Explorer = (epsilon, delta, horizon, actions) =>
        (horizon * actions / (epsilon * delta), horizon * actions / epsilon * delta);

    [Fact]
    public void The_manuals_constants_are_right()
    {
        PrintedParameters pce = PrintedParameters.ForPce(3, 10, 10, 0.1, 0.1),
            pcr = PrintedParameters.ForPcr(3, 10, 10, 0.1, 0.1);
        new[] { pce.TestObservations, pce.Candidates, pce.RegressionError, pcr.Candidates, pcr.RegressionError }
            .Select(figure => figure.ToString())
            .Should()
            .Equal("2.12e10", "7.22e13", "10^-651.2", "2.46e14", "10^-270.5");
    }

    [Fact]
    public void Every_constant_of_PCE_and_PCR_is_right()
    {
        PrintedParameters pce = PrintedParameters.ForPce(states: 2, horizon: 3, actions: 5, epsilon: 0.1, delta: 0.2),
            pcr = PrintedParameters.ForPcr(states: 2, horizon: 3, actions: 5, epsilon: 0.1, delta: 0.2);

        // τ = 0.1/(4 + 6), R = 6, τ_small = τ²/(6 · 4 · 9), α = (1 − 4τ)/2 and m = 2 ln(10)/τ_small.
        foreach (PrintedParameters both in new[] { pce, pcr })
        {
            Is(both.Truncation, 0.01);
            Is(both.Rounds, 6);
            Is(both.BackupTruncation, 1e-4 / 216);
            Is(both.Alpha, 0.48);
            Is(both.TestObservations, 4.32e6 * Math.Log(10));
        }

        Is(pce.Candidates, 2.16e9 * Math.Log(10));
        HasLog(pce.RegressionError, -463.4182);
        HasLog(pce.RewardWidth, -28.9636);
        HasLog(pce.Separation, -53.7779);

        Is(pcr.Candidates, 2.16e9 * Math.Log(10) * Math.Log(10));
        HasLog(pcr.RegressionError, -187.6279);
        HasLog(pcr.RewardWidth, -23.4535);
        HasLog(pcr.Separation, -46.6060);
    }

    [Fact]
    public void A_tiny_delta_decides_the_regression_error()
    {
        HasLog(PrintedParameters.ForPce(2, 3, 5, 0.1, new(-400)).RegressionError, -1651.1047);
        HasLog(PrintedParameters.ForPcr(2, 3, 5, 0.1, new(-400)).RegressionError, -1681.6527);
    }

    [Theory]
    [InlineData(1, 0.1)]
    [InlineData(0.1, 1)]
    public void Tolerances_of_one_are_refused(double epsilon, double delta) =>
        FluentActions
            .Invoking(() => PrintedParameters.ForPce(2, 3, 5, epsilon, delta))
            .Should()
            .Throw<ArgumentException>()
            .WithMessage("Epsilon and delta must be below 1*");

    [Fact]
    public void The_regressions_formulas_match_plain_arithmetic()
    {
        RegressionEfficiency oracle = (epsilon, delta) => 1 / (epsilon * delta);

        Is(Efficiency.FiniteClass(1000, states: 3, contexts: 2)(0.04, 0.1), 25 * (Math.Log(10_000) + 9));
        Is(Efficiency.OneTwo(oracle)(0.04, 0.1), 250);
        Is(Efficiency.OneAug(oracle)(0.04, 0.1), (150 * 60 * 25) + (625 * Math.Log(120)));
        Is(Efficiency.TwoAug(oracle, constant: 2)(0.04, 0.1), 2 * ((450 * 180 * 25) + (625 * Math.Log(360))));
    }

    [Fact]
    public void The_reductions_formulas_match_plain_arithmetic()
    {
        // OneRed explores at (0.01, 0.05, 2, 10): N = 40,000 and K = 100.
        Is(Efficiency.OneRed(Explorer)(0.04, 0.1), 40_000 + (10_000 * Math.Log(4000)));
        Is(Efficiency.NoiselessOneRed(Explorer)(0.04, 0.1), 40_000 + (10_000 * Math.Log(4000)));

        // TwoRed explores at (0.01, 0.05, 2, 10), so K′ = 100. OneRed then does at (10⁻⁴, 1/4000, 2, 100): N = 8·10⁹, K = 500.
        Is(Efficiency.TwoRed(Explorer, states: 2)(0.4, 0.1), 16e9 + (512 * Math.Pow(5, 8) * Math.Log(8 * 100 * 500 / 0.1)));
    }

    [Fact]
    public void An_explorers_episodes_are_counted_line_by_line()
    {
        // |S| = 2, H = 3 and |A| = 5 as above. In each of 6 rounds PSDP makes 2 · 5 · (1 + 2) fits, over two steps.
        (double tests, double candidates) = (4.32e6 * Math.Log(10), 2.16e9 * Math.Log(10));
        (Magnitude queries, Magnitude policies) = Efficiency.Pce((_, _) => 1e8, 2)(0.1, 0.2, 3, 5);

        Is(queries, 6 * ((((2 * 2 * 5) + 30) * 1e8) + (2 * (tests + candidates))));
        Is(policies, 36);
        Is(
            Efficiency.Pcr((_, _) => 100, 2)(0.1, 0.2, 3, 5).Queries,
            6 * ((((2 * tests * 5) + 30) * 100) + (2 * (tests + (candidates * Math.Log(10)))))
        );

        // With C = 2, N is asked for at (0.02/30)² in both tolerances.
        Is(
            Efficiency.Pce((epsilon, delta) => 1 / (epsilon * delta), 2, exponent: 2)(0.1, 0.2, 3, 5).Queries,
            6 * ((50 * Math.Pow(1500, 4)) + (2 * (tests + candidates)))
        );
    }

    [Fact]
    public void A_round_trip_composes_far_beyond_a_double()
    {
        RegressionEfficiency oracle = Efficiency.FiniteClass(decoders: 1000, states: 3, contexts: 2);

        HasLog(Efficiency.RegToRL(Efficiency.Pce(Efficiency.TwoAug(oracle), states: 5), states: 3)(0.1, 0.1), 4629.7812);
        HasLog(Efficiency.Pcr(oracle, 3)(0.1, 0.1, 10, 10).Queries, 287.0290);
    }

    private static void Is(Magnitude actual, double expected) => actual.Value.Should().BeApproximately(expected, 1e-9 * expected);

    private static void HasLog(Magnitude actual, double log10) => actual.Log10.Should().BeApproximately(log10, 1e-4);
}
