namespace Oracles;

internal static class TypeName
{
    /// <summary>A type's name for a message, with its type arguments as C# writes them.</summary>
    public static string Of(Type type) =>
        type.GenericTypeArguments.Length == 0 || Bare(type) == type.Name
            ? type.Name
            : $"{Bare(type)}<{string.Join(", ", type.GenericTypeArguments.Select(Of))}>";

    /// <summary>The name without type arguments.</summary>
    public static string Bare(Type type) => type.Name.Split('`')[0];
}
