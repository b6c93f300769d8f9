using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Options;
using Oracles.DependencyInjection;
using Oracles.Exploration;
using Oracles.Metering;
using Oracles.Reductions;
using Oracles.Regression;
using Oracles.Simulation;
using Oracles.Testing;

namespace Oracles.Tests.DependencyInjection;

public sealed class StackTests
{
    [Fact]
    public void The_container_gives_what_new_gives()
    {
        BlockMdp<RealVector> mdp = CombinationLock.Create(5, 0);
        using ServiceProvider provider = new ServiceCollection()
            .AddOracles<RealVector>(stack => stack.AddLinearDecoder(3).AddPce())
            .BuildServiceProvider();

        PolicyCover<RealVector> cover = provider
            .GetRequiredService<IRewardFreeRL<RealVector>>()
            .Explore(mdp, new() { States = 3, Episodes = 2000 }, new())
            .Cover;

        Storage.CoverFileTests.Bytes(cover).Should().Equal(Storage.CoverFileTests.Bytes(Cases.Explore(mdp, 2000).Cover));
    }

    [Fact]
    public void The_oracles_without_a_bound_find_the_states_by_themselves()
    {
        BlockMdp<RealVector> mdp = CombinationLock.Create(3, 0);
        using ServiceProvider provider = new ServiceCollection()
            .AddOracles<RealVector>(stack => stack.AddLinearDecoder().AddPce())
            .BuildServiceProvider();
        IRewardFreeRL<RealVector>[] explorers =
        [
            provider.GetRequiredService<IRewardFreeRL<RealVector>>(),
            new Pce<RealVector>(new NeuralRegression()),
        ];

        explorers
            .Select(explorer => explorer.Explore(mdp, new() { States = ExplorationRequest.AutoStates, Episodes = 2000 }, new()))
            .Should()
            .OnlyContain(result => result.Gap(mdp) < 0.05);
    }

    [Fact]
    public void One_interface_can_be_at_two_levels_and_each_layer_is_metered()
    {
        using ServiceProvider provider = Build(stack => stack.Add<TabularRegression<int>>().AddPce().AddTwoRed(2).WithMeter());
        TwoContextProblem<int> problem = Problems.TwoContext(Cases.Visible, 2, 0);

        problem
            .ExcessError(provider.GetRequiredService<ITwoContextRegression<int>>().Fit(problem.Sample(20_000, 0), new()), 0)
            .Should()
            .BeLessThan(0.03);

        IReadOnlyList<LayerCost> layers = provider.GetRequiredService<CostMeter>().Layers;
        layers.Select(layer => layer.Name).Should().Equal("TabularRegression", "TwoAug", "Pce", "TwoRed");
        layers[3].Should().Be(new LayerCost("TwoRed", 1, 20_000, default));
        layers[2].Drawn.Episodes.Should().BeInRange(10_000, 10_000 * layers[2].Calls).And.Be(layers[2].Drawn.Steps);
        layers[0].Samples.Should().BeInRange(1, layers[1].Samples, "TwoAug answers for the observed states by itself");
    }

    [Fact]
    public void PCR_asks_nothing_of_a_two_context_oracle()
    {
        using ServiceProvider provider = Build(stack =>
            stack
                .Add(new PairOracle<int>((_, _) => throw new InvalidOperationException()))
                .Add(new SingleOracle<int>(new TabularRegression<int>().Fit))
                .AddPcr()
                .AddNoiselessOneRed(2)
        );
        OneContextProblem<int> problem = Problems.Noiseless(Cases.Visible, 2, 0);

        problem
            .ExcessError(provider.GetRequiredService<INoiselessRegression<int>>().FitNoiseless(problem.Sample(4000, 0), new()), 0)
            .Should()
            .BeLessThanOrEqualTo(0.011);
        provider
            .GetRequiredService<IOneContextRegression<int>>()
            .Should()
            .BeOfType<SingleOracle<int>>("NoiselessOneRed must not serve noisy labels");
        provider.GetService<IRewardFreeRL<int>>().Should().BeNull();
    }

    [Fact]
    public void An_oracle_already_in_the_container_is_the_bottom_and_a_users_layer_gets_the_one_below()
    {
        var table = new TabularRegression<int>();
        using ServiceProvider provider = new ServiceCollection()
            .AddSingleton<ITwoContextRegression<int>>(table)
            .AddOracles<int>(stack => stack.Add<Decorator>().AddPce().AddOneRed(2))
            .BuildServiceProvider();

        provider
            .GetRequiredService<ITwoContextRegression<int>>()
            .Should()
            .BeOfType<Decorator>()
            .Which.Inner.Should()
            .BeSameAs(table);
        provider.GetRequiredService<IOneContextRegression<int>>().Should().BeOfType<OneRed<int>>();
    }

    [Fact]
    public void A_missing_or_circular_oracle_is_named_before_anything_runs()
    {
        static void Fails(Action<OraclesBuilder<int>> build, string message) =>
            FluentActions.Invoking(() => Build(build)).Should().Throw<InvalidOperationException>().WithMessage(message);

        Fails(stack => stack.AddPce(), "Pce<Int32> needs an ITwoContextRegression<Int32>*Add one before it.");
        Fails(stack => stack.AddPce().AddRegToRL(3), "Pce<Int32> needs*RegToRL<Int32>*circular*");
        Fails(stack => stack.Add<Decorator>(), "Decorator needs*circular*");
        Fails(stack => stack.AddPcr().Add<TabularRegression<int>>(), "*Add TabularRegression<Int32> before it*");
        Fails(
            stack => stack.Add<TabularRegression<int>>().AddPcr().AddOneRed(3),
            "OneRed<Int32> needs an IRewardFreeRL<Augmented<Int32>>*"
        );
    }

    [Fact]
    public void Options_are_validated_all_at_once()
    {
        using ServiceProvider provider = new ServiceCollection()
            .AddOracles<int>(stack => stack.Add<TabularRegression<int>>().AddPce())
            .Configure<OraclesOptions>(options =>
                (options.Explorer, options.Reduction) = (new PracticalSetting { Rounds = 0 }, new() { Actions = 0 })
            )
            .BuildServiceProvider();

        provider
            .Invoking(each => each.GetRequiredService<IRewardFreeRL<int>>())
            .Should()
            .Throw<OptionsValidationException>()
            .Which.Failures.Should()
            .HaveCount(2);
    }

    [Theory]
    [InlineData("AddPce", true)]
    [InlineData("AddPcr", true)]
    [InlineData("Add", true)]
    [InlineData("AddPce", false)]
    [InlineData("Add", false)]
    public void A_logger_factory_alone_or_a_logger_alone_hears_the_warnings(string method, bool isFactory)
    {
        var log = new WarningLog();
        var services = new ServiceCollection().AddOracles<int>(stack =>
        {
            stack.Add<TabularRegression<int>>();
            _ =
                method == "AddPce" ? stack.AddPce()
                : method == "AddPcr" ? stack.AddPcr()
                : stack.Add<Pce<int>>();
        });
        _ = isFactory ? services.AddSingleton<ILoggerFactory>(new Factory(log)) : services.AddSingleton<ILogger>(log);
        using ServiceProvider provider = services.BuildServiceProvider();

        provider
            .GetRequiredService<IResetRewardFreeRL<int>>()
            .Explore(CombinationLock.Create(10, 0, Cases.Visible), new() { States = 3, Episodes = 180 }, new())
            .Warnings.Should()
            .NotBeEmpty()
            .And.Equal(log.Warnings);
    }

    private static ServiceProvider Build(Action<OraclesBuilder<int>> build) =>
        new ServiceCollection().AddOracles(build).BuildServiceProvider(new ServiceProviderOptions { ValidateOnBuild = true });

    private sealed class Factory(ILogger log) : ILoggerFactory
    {
        public ILogger CreateLogger(string categoryName) => log;

        public void AddProvider(ILoggerProvider provider) => throw new NotSupportedException();

        public void Dispose() { }
    }

    private sealed class Decorator(ITwoContextRegression<int> inner) : ITwoContextRegression<int>
    {
        public ITwoContextRegression<int> Inner => inner;

        public IPairPredictor<int> Fit(TwoContextData<int> data, OracleContext context) => inner.Fit(data, context);
    }
}
