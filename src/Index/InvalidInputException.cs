namespace Bwtbin.Index;

/// <summary>Input that is malformed, damaged or past a limit. The message says where, what, and what to do.</summary>
public class InvalidInputException(string message, Exception? cause = null) : Exception(message, cause);
