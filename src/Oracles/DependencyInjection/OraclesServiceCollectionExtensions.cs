using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;
using Microsoft.Extensions.Options;
using Oracles.Regression;

namespace Oracles.DependencyInjection;

/// <summary>Registers stacks of oracles.</summary>
public static class OraclesServiceCollectionExtensions
{
    /// <summary>Registers, for each interface that a stack offers, its topmost layer as a singleton.</summary>
    /// <typeparam name="T">The observation type.</typeparam>
    /// <param name="services">The container. Oracles and explorers already in it lie at the bottom of the stack.</param>
    /// <param name="build">Adds layers from the bottom up.</param>
    /// <exception cref="InvalidOperationException">A layer's oracle is missing, or depends on that layer.</exception>
    public static IServiceCollection AddOracles<T>(this IServiceCollection services, Action<OraclesBuilder<T>> build)
    {
        var builder = new OraclesBuilder<T>(Guard.NotNull(services));
        Guard.NotNull(build)(builder);
        builder.Register();
        services.AddOptions<OraclesOptions>().ValidateOnStart();
        services.TryAddEnumerable(ServiceDescriptor.Singleton<IValidateOptions<OraclesOptions>, OraclesOptionsValidator>());
        return services;
    }

    /// <summary>Adds the default oracle for vectors, which finds the number of states by itself.</summary>
    public static OraclesBuilder<RealVector> AddLinearDecoder(this OraclesBuilder<RealVector> builder) =>
        Guard.NotNull(builder).Add(new LinearDecoderRegression());

    /// <summary>Adds the default oracle for vectors, for at most so many states.</summary>
    public static OraclesBuilder<RealVector> AddLinearDecoder(this OraclesBuilder<RealVector> builder, int states) =>
        Guard.NotNull(builder).Add(new LinearDecoderRegression(states));
}
