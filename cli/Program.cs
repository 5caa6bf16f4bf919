using Odometry.Cli;

return CommandLine.Run(args, new Terminal(Console.OpenStandardOutput(), Console.Error, !Console.IsErrorRedirected));
