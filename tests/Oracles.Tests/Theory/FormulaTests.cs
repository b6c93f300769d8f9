using Oracles.Theory;

namespace Oracles.Tests.Theory;

public sealed class FormulaTests
{
    private static readonly ExplorerEfficiency Explorer = (epsilon, _, _, actions) => (actions / epsilon, 5);

    [Fact]
    public void The_printed_constants_match_figures_computed_elsewhere()
    {
        PrintedParameters pce = PrintedParameters.ForPce(3, 10, 10, 0.1, 0.1),
            pcr = PrintedParameters.ForPcr(3, 10, 10, 0.1, 0.1);
        new[] { pce.TestObservations, pce.Candidates, pce.RegressionError, pcr.Candidates, pcr.RegressionError }
            .Select(figure => figure.ToString())
            .Should()
            .Equal("2.12e10", "7.22e13", "10^-651.2", "2.46e14", "10^-270.5");
    }

    [Fact]
    public void The_reductions_formulas_match_plain_arithmetic()
    {
        RegressionEfficiency oracle = (epsilon, _) => 1 / epsilon;
        static void Is(RegressionEfficiency formula, double expected) =>
            formula(0.04, 0.1).Value.Should().BeApproximately(expected, 1e-9 * expected);
        double twoRed = (2 * 1e4 / 1e-8) + (64 * Math.Pow(50, 8) * Math.Log(1000));

        Is(Efficiency.OneTwo(oracle), 25);
        Is(Efficiency.OneAug(oracle), (150 * 25) + (625 * Math.Log(120)));
        Is(Efficiency.TwoAug(oracle, constant: 2), 2 * ((450 * 25) + (625 * Math.Log(360))));
        Is(Efficiency.OneRed(Explorer), 1000 + (10_000 * Math.Log(200)));
        Is(Efficiency.NoiselessOneRed(Explorer), 1000 + (10_000 * Math.Log(200)));
        Is(Efficiency.TwoRed(Explorer, 2), twoRed);
    }

    [Fact]
    public void An_explorers_episodes_are_counted_line_by_line()
    {
        var printed = PrintedParameters.ForPce(3, 10, 10, 0.1, 0.1);
        (Magnitude queries, Magnitude policies) = Efficiency.Pce((_, _) => 1e15, 3)(0.1, 0.1, 10, 10);

        double expected =
            30
            * Enumerable
                .Range(1, 9)
                .Sum(step => ((20 + (30 * step)) * 1e15) + printed.TestObservations.Value + printed.Candidates.Value);
        queries.Value.Should().BeApproximately(expected, 1e-9 * expected);
        policies.Value.Should().BeApproximately(900, 1e-6);
    }

    [Fact]
    public void A_round_trip_composes_far_beyond_a_double()
    {
        RegressionEfficiency oracle = Efficiency.FiniteClass(decoders: 1000, states: 3, contexts: 2);
        Magnitude samples = Efficiency.RegToRL(Efficiency.Pce(Efficiency.TwoAug(oracle), states: 5), states: 3)(0.1, 0.1);

        samples.Log10.Should().BeInRange(1000, 100_000);
        Efficiency.Pcr(oracle, 3)(0.1, 0.1, 10, 10).Queries.Log10.Should().BeInRange(270.5, 300);
    }
}
