namespace Oracles.Storage;

/// <summary>Says why a value has no codec, in terms of what the user wrote and never of the library's own types.</summary>
internal static class Unstorable
{
    public static string Explain(Type type)
    {
        if (type.IsSubclassOf(typeof(Delegate)))
        {
            return "The plan's reward is a function, which cannot be stored. "
                + $"Pass a Codec for {TypeName.Of(type)} whose reader returns the same function.";
        }

        if (type.IsVisible || !IsOurs(type))
        {
            return $"A {TypeName.Of(type)} cannot be stored. Pass a Codec for it.";
        }

        if (type.DeclaringType == typeof(Predictor) || type.DeclaringType == typeof(Policy))
        {
            return $"What {type.DeclaringType.Name}.From makes of a function cannot be stored. "
                + "Write a class in its place, and pass a Codec for that.";
        }

        string maker = type.DeclaringType is { IsVisible: true } outer ? TypeName.Bare(outer) : $"an oracle of {type.Namespace}";
        return $"What {maker} fits cannot be stored. "
            + "Explore with a tabular, linear or neural oracle, or with one of your own whose predictors have a Codec.";
    }

    private static bool IsOurs(Type type) => type.Assembly.GetName().Name is "Oracles.Core" or "Oracles.MLNet";
}
