using Microsoft.Extensions.DependencyInjection;
using Oracles.Metering;
using Oracles.Reductions;

namespace Oracles.DependencyInjection;

/// <summary>How to make one class from the services below it.</summary>
internal sealed record Recipe(Type Class, Type[] Needs, Func<IServiceProvider, object[], object> Create)
{
    public static Recipe Of<TNeed, TClass>(Func<IServiceProvider, TNeed, TClass> create)
        where TClass : class => new(typeof(TClass), [typeof(TNeed)], (provider, below) => create(provider, (TNeed)below[0]));
}

/// <summary>
/// Wires layers together. Each is a keyed singleton, and the topmost of each interface is also registered plainly.
/// </summary>
internal sealed class LayerStack<T>(IServiceCollection services)
{
    private static readonly Dictionary<Type, Func<CostMeter, string, object, object>> Contracts = new([
        .. ContractsOn<T>(),
        .. ContractsOn<Augmented<T>>(),
    ]);

    private static readonly Recipe[] Adapters =
    [
        Recipe.Of<ITwoContextRegression<T>, OneTwo<T>>((_, oracle) => new(oracle)),
        Recipe.Of<IOneContextRegression<T>, OneAug<T>>((_, oracle) => new(oracle)),
        Recipe.Of<ITwoContextRegression<T>, TwoAug<T>>((_, oracle) => new(oracle)),
        Recipe.Of<ITwoContextRegression<Augmented<T>>, OneTwo<Augmented<T>>>((_, oracle) => new(oracle)),
    ];

    // A layer may come in two forms, on T and on Augmented<T>; it is enough that one can be built.
    private readonly List<Recipe[]> _layers = [];
    private readonly List<ServiceDescriptor> _descriptors = [];
    private readonly Dictionary<Type, object> _topmost = [];

    public bool IsMetered { get; set; }

    public static bool IsContract(Type type) => Contracts.ContainsKey(type);

    public void Add(Recipe[] forms) =>
        _layers.Add(
            Offers(forms[0]).Any()
                ? forms
                : throw new ArgumentException(
                    $"{TypeName.Of(forms[0].Class)} implements no oracle or explorer interface on {TypeName.Of(typeof(T))}."
                )
        );

    /// <summary>Changes the container only if the whole stack can be built.</summary>
    public void Register()
    {
        Build([.. services.Where(known => !known.IsKeyedService && IsContract(known.ServiceType)).Select(Existing)]);
        for (int level = 0; level < _layers.Count; level++)
        {
            if (!Build(_layers[level]))
            {
                throw Missing(level);
            }
        }

        _descriptors.AddRange(
            _topmost.Select(top =>
                ServiceDescriptor.Singleton(top.Key, provider => provider.GetRequiredKeyedService(top.Key, top.Value))
            )
        );
        _descriptors.ForEach(services.Add);
    }

    private static KeyValuePair<Type, Func<CostMeter, string, object, object>>[] ContractsOn<TObservation>() =>
        [
            new(typeof(IOneContextRegression<TObservation>), (meter, name, layer) =>
                meter.OneContext(name, (IOneContextRegression<TObservation>)layer)
            ),
            new(typeof(INoiselessRegression<TObservation>), (meter, name, layer) =>
                meter.Noiseless(name, (INoiselessRegression<TObservation>)layer)
            ),
            new(typeof(ITwoContextRegression<TObservation>), (meter, name, layer) =>
                meter.TwoContext(name, (ITwoContextRegression<TObservation>)layer)
            ),
            new(typeof(IRewardFreeRL<TObservation>), (meter, name, layer) =>
                meter.Explorer(name, (IRewardFreeRL<TObservation>)layer)
            ),
            new(typeof(IResetRewardFreeRL<TObservation>), (meter, name, layer) =>
                meter.ResetExplorer(name, (IResetRewardFreeRL<TObservation>)layer)
            ),
        ];

    private static IEnumerable<Type> Offers(Recipe recipe) =>
        Contracts.Keys.Where(contract => contract.IsAssignableFrom(recipe.Class));

    private static Recipe Existing(ServiceDescriptor known) =>
        new(known.ServiceType, [], (provider, _) =>
            known.ImplementationInstance
            ?? known.ImplementationFactory?.Invoke(provider)
            ?? ActivatorUtilities.CreateInstance(provider, known.ImplementationType!)
        );

    private bool Build(Recipe[] forms)
    {
        var offered = new Dictionary<Type, object>();
        foreach (Recipe form in forms.Where(form => form.Needs.All(_topmost.ContainsKey)))
        {
            Build(form, _topmost).ToList().ForEach(offer => offered[offer.Key] = offer.Value);
        }

        foreach (Recipe adapter in Adapters.Where(adapter => offered.ContainsKey(adapter.Needs[0])))
        {
            Build(adapter, offered).ToList().ForEach(offer => offered.TryAdd(offer.Key, offer.Value));
        }

        offered.ToList().ForEach(offer => _topmost[offer.Key] = offer.Value);
        return offered.Count > 0;
    }

    private IEnumerable<KeyValuePair<Type, object>> Build(Recipe recipe, Dictionary<Type, object> below)
    {
        (Type Type, object Key)[] needs = [.. recipe.Needs.Select(need => (need, below[need]))];
        object instanceKey = new();
        _descriptors.Add(
            ServiceDescriptor.KeyedSingleton<object>(instanceKey, (provider, _) =>
                recipe.Create(provider, [.. needs.Select(need => provider.GetRequiredKeyedService(need.Type, need.Key))])
            )
        );
        foreach (Type contract in Offers(recipe))
        {
            _descriptors.Add(ServiceDescriptor.KeyedSingleton(contract, instanceKey, (provider, _) =>
                {
                    object layer = provider.GetRequiredKeyedService<object>(instanceKey);
                    return IsMetered
                        ? Contracts[contract](provider.GetRequiredService<CostMeter>(), TypeName.Bare(layer.GetType()), layer)
                        : layer;
                }));
            yield return new(contract, instanceKey);
        }
    }

    private InvalidOperationException Missing(int level)
    {
        Recipe form = _layers[level][0];
        Type need = form.Needs.First(type => !_topmost.ContainsKey(type));
        Recipe? above = _layers
            .Skip(level)
            .SelectMany(forms => forms)
            .FirstOrDefault(later =>
                Offers(later).Any(offer => offer.GetGenericTypeDefinition() == need.GetGenericTypeDefinition())
            );
        string cause =
            above is null ? "Add one before it."
            : above.Needs.Length > 0
                ? $"{TypeName.Of(above.Class)} offers one but needs a layer below it too, so the stack is circular: "
                    + "start it with an oracle that needs none."
            : $"Add {TypeName.Of(above.Class)} before it: a stack is built from the bottom up.";
        return new($"{TypeName.Of(form.Class)} needs an {TypeName.Of(need)}, but no layer below it offers one. {cause}");
    }
}
