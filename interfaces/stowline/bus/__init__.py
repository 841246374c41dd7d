"""The bridge between a message bus and the job service. Its public interface is the messages, not these modules."""
