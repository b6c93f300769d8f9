namespace Oracles;

/// <summary>An environment, oracle or policy returned something that its interface rules out.</summary>
/// <param name="message">The place and the cause.</param>
public sealed class ContractViolationException(string message) : InvalidOperationException(message);
