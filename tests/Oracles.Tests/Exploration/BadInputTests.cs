using Oracles.Exploration;
using Oracles.Regression;
using Oracles.Simulation;

namespace Oracles.Tests.Exploration;

public sealed class BadInputTests
{
    private static readonly Pce<RealVector> Pce = new(new LinearDecoderRegression(2));
    private static readonly ExplorationRequest Request = new() { States = 2, Episodes = 1000 };

    [Theory]
    [InlineData(new[] { 0, float.NaN }, "*step 3 has NaN in coordinate 1*")]
    [InlineData(new[] { float.PositiveInfinity, 0 }, "*step 3 has Infinity in coordinate 0*")]
    [InlineData(new[] { 0f, 0, 0 }, "*step 3 has dimension 3*dimension 2*")]
    public void A_bad_observation_is_named_where_it_arrives(float[] bad, string message) =>
        Pce.Invoking(pce =>
                pce.Explore(
                    new Scripted<RealVector>(4, 2, (step, action, _) => step == 3 ? bad : new RealVector(action, 0)),
                    Request,
                    new()
                )
            )
            .Should()
            .Throw<ContractViolationException>()
            .WithMessage(message);

    [Theory]
    [InlineData(EpisodeConcurrency.OneAtATime)]
    [InlineData(EpisodeConcurrency.Interleaved)]
    public void An_environment_that_reuses_its_buffer_is_explored_all_the_same(EpisodeConcurrency concurrency)
    {
        float[] buffer = [0];
        var environment = new Scripted<RealVector>(3, 2, (_, action, _) =>
        {
            buffer[0] = action;
            return buffer;
        })
        { Concurrency = concurrency };

        Pce.Explore(environment, Request, new())
            .Cover[3]
            .Select(policy => policy.Act(2, new RealVector(0f), new Seed(0).CreateStream()))
            .Should()
            .BeEquivalentTo([0, 1]);
    }

    [Fact]
    public void Warnings_reach_the_logger_too()
    {
        var logger = new WarningLog();
        var explorer = new Pce<RealVector>(new LinearDecoderRegression(3), logger: logger);

        explorer
            .Explore(CombinationLock.Create(25, 0), new() { States = 3, Episodes = 480 }, new())
            .Warnings.Should()
            .NotBeEmpty()
            .And.Equal(logger.Warnings);
    }

    [Fact]
    public void A_budget_too_small_to_start_says_what_would_do() =>
        FluentActions
            .Invoking(() => Cases.Explore(CombinationLock.Create(25, 0), 100))
            .Should()
            .Throw<BudgetTooSmallException>()
            .Which.Needed.Should()
            .Be(480);

    [Fact]
    public void A_prediction_out_of_range_is_blamed_on_the_oracle() =>
        new Pce<int>(new PairOracle<int>((_, _) => Predictor.FromPair<int>((_, _) => double.NaN)))
            .Invoking(pce => pce.Explore(CombinationLock.Create(3, 0, Cases.Visible), Request, new()))
            .Should()
            .Throw<ContractViolationException>()
            .WithMessage("The oracle's prediction is NaN*");

    [Fact]
    public void A_policys_action_out_of_range_is_named() =>
        Policy
            .From<int>(2, (_, _) => 2)
            .Invoking(policy => policy.Act(5, 0, new Seed(0).CreateStream()))
            .Should()
            .Throw<ContractViolationException>()
            .WithMessage("At step 5*action 2*");

    [Fact]
    public void All_invalid_settings_are_reported_at_once() =>
        FluentActions
            .Invoking(() =>
                new Pce<int>(new TabularRegression<int>(), new PrintedSetting { Samples = 0, Separation = double.NaN })
            )
            .Should()
            .Throw<ArgumentException>()
            .WithMessage("Samples must be positive*Separation must be positive*");
}
