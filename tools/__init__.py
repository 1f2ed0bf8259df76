"""The `garmin` command. It parses arguments, calls the library and prints; none of it is a public interface."""
